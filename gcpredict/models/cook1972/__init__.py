"""Cook and Raushel's substituent increments for benzenes."""
