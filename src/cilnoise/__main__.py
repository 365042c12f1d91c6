import sys

if not sys.flags.safe_path:
    del sys.path[0]  # the working folder, where a file of the user's may have a library's name

from cilnoise.cli.main import main

sys.exit(main())
