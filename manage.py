#!/usr/bin/env python
from notfallplan.cli import main

if __name__ == "__main__":
    main()
