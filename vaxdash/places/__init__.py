"""Who lives where: regions, ages, groups, conditions and life tables. Nothing here knows a disease."""
