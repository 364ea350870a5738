"""Systems of limit states, each replaced by tangent planes."""
