"""Predict on a Dask cluster. Point the Client at a scheduler to go beyond one machine."""

import dask.bag
from dask.distributed import Client, LocalCluster

import gcpredict


def predict_partition(smiles: list[str], predictor: gcpredict.Predictor) -> list[float | None]:
    # Send back the numbers alone: pickling a whole Prediction works out its explanation first.
    return [prediction.ri for prediction in predictor.predict_many(smiles)]


def predict_on_cluster(smiles: list[str], predictor: gcpredict.Predictor, workers: int = 2) -> list[float | None]:
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster),
    ):
        partitions = dask.bag.from_sequence(smiles, npartitions=4 * workers)
        return partitions.map_partitions(predict_partition, predictor).compute()


if __name__ == "__main__":
    alcohols = ["C" * carbons + "O" for carbons in range(4, 20)]
    print(predict_on_cluster(alcohols, gcpredict.Predictor("DB-5")))
