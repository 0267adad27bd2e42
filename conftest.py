pytest_plugins = ["hopfield_core.course._validation"]
