"""Miller and Schmidt's finite-element model of a pegged joint, solved by CalculiX."""
