"""The Data page: fitting a jurisdiction to uploaded files, and what any jurisdiction rests on."""
