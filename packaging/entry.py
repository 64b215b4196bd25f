"""What both of a bundle's programs run. Each knows which it is by its own name."""

import os
import runpy
import sys
from pathlib import Path


def main() -> int:
    # The bundled nats-server lies among the libraries.
    os.environ["PATH"] = os.pathsep.join([str(Path(__file__).parent), *os.get_exec_path()])
    if sys.argv[1:2] == ["-m"] and "".join(sys.argv[2:3]).startswith("terminal."):
        # A helper process, such as the FIX gateway, is started as `sys.executable -m module`.
        del sys.argv[:2]
        runpy.run_module(sys.argv[0], run_name="__main__")
        return 0
    if Path(sys.executable).stem == "floorctl":
        from terminal import cli

        return cli.main()
    from widgets import launch

    return launch.main()


if __name__ == "__main__":
    sys.exit(main())
