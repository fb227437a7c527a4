"""Shimadzu's GCMSsolution and LabSolutions."""
