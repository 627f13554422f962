"""The rules, one module for each article. `register` lists them."""
