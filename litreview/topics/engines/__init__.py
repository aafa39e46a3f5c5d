"""Ways to fit latent Dirichlet allocation. Each module has one function, `fit`."""
