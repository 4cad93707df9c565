"""Many runs: the sheet that lists them, tracking them all, and comparing their groups."""
