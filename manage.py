#!/usr/bin/env python
from fairfeed_web.cli import main

if __name__ == "__main__":
    main()
