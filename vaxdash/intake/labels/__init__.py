"""From a file's labels to the population's levels."""
