"""Ways to fit latent Dirichlet allocation, behind `interface.fit_topics`."""
