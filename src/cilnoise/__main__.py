import sys

from cilnoise.cli.main import main

sys.exit(main())
