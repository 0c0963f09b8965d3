"""The model with transmission, after Bubar et al. (2021): a dose also protects those whom its holder would infect."""
