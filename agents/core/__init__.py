"""What every economy's agents are made of: columns, rules, sectors and parameters."""
