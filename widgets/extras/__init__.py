"""Parts of the window that are not panels. Each module has `install(window)`, called once for each window."""
