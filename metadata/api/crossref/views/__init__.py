"""The API's routes, with one module for each kind of resource."""
