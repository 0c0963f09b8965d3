"""`python app.py` starts the dashboard on this machine; `gunicorn app:server` serves it to others."""

if __name__ == "__main__":
    import sys

    from vaxdash.cli import main

    main(["serve", *sys.argv[1:]])
else:
    from vaxdash.web.app import create_app

    app = create_app()
    server = app.server
