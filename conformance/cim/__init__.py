"""CIM XML documents (IEC 62325-451): published ones, our result profile, and acknowledgements."""
