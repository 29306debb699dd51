"""The hammock-on-ears decomposition of Kavvadias, Pantziou, Spirakis and Zaroliagis."""
