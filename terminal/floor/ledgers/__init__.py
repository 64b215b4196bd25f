"""The projections that hold the floor's state. `terminal.floor.wiring` lists them."""
