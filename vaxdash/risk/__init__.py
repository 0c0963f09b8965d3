"""A place and a disease in; each risk group's size and risks out."""
