"""`python app.py` starts the dashboard on this machine; `gunicorn app:server` serves it to others."""

if __name__ == "__main__":
    import sys

    from vaxdash.cli import main

    main(["serve", *sys.argv[1:]])
else:
    from vaxdash.web.settings import Settings
    from vaxdash.web.startup import start, warm

    app = start(Settings.from_environment(), access_log=True)
    server = app.server
    warm()
