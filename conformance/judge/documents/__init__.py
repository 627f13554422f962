"""The `cim-…` rules, which judge the documents themselves."""
