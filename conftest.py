pytest_plugins = ["hopfield_classroom.course._validation"]
