# `docker compose up --build` serves the dashboard at http://127.0.0.1:8050/. See docs/deployment.md.
services:
  vaxdash:
    build: .
    ports:
      - "127.0.0.1:8050:8050"
    environment:
      # A name without a value is taken from your shell or from a .env file, if it is set there.
      - VAXDASH_ALLOWED_HOSTS=${VAXDASH_ALLOWED_HOSTS:-localhost}
      - VAXDASH_BASE_PATH
      - VAXDASH_PASSWORD
      - VAXDASH_PASSWORD_FILE
      - VAXDASH_USER_HEADER
      - VAXDASH_TRUSTED_PROXIES
      - VAXDASH_UPLOADS
      - VAXDASH_UPLOAD_SPACE_MB
      - VAXDASH_MAX_FITS
      - VAXDASH_IMPACT_DATA
      - VAXDASH_IMPACT_NAME
      - VAXDASH_LOG_MESSAGES
      - WEB_CONCURRENCY
    volumes:
      - data:/data
      - cache:/cache
      # VAXDASH_PASSWORD_FILE and VAXDASH_IMPACT_DATA are paths in the container. Mount what they name, as in:
      # - ./site:/site:ro
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  data:
  cache:
