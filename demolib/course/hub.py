"""Users' copies of jupyterhub_config.py start `demolib.classroom.hub` by this name."""

from demolib.classroom.hub import main

if __name__ == "__main__":
    main()
