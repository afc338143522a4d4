SMALL = """
title = "Small"
pool = "synthetic"
proposals = 40
citizens = 300
pools = 3
replications = 2
seed = 5

[[policies]]
feed = "random"

[[policies]]
feed = "fairfeed"
reject_rate = 0.1
"""
