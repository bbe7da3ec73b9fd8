#!/bin/sh
# Double-click this file on a Mac. It finds Python, and runs start.py with it.
for name in python3 python3.14 python3.13 python3.12 python3.11 python; do
  python=$(command -v "$name") || continue
  # Apple's own is too old, and calling it offers to install the developer tools.
  [ "$python" = /usr/bin/python3 ] && [ "$(uname)" = Darwin ] && continue
  if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    exec "$python" "$(dirname "$0")/start.py" "$@"
  fi
done
echo "The course needs Python 3.11 or later, and none was found on this computer."
echo "Get it from https://www.python.org/downloads/ and install it."
echo "Then double-click this file again."
exit 1
