#cloud-config
# Turns a new Linux VM into a worker. Fill in the five values in CAPITALS, and give this file as the VM's user data.
# docs/deployment.md shows how to make the archive.

write_files:
  - path: /etc/signedot/worker.env
    permissions: "0600"
    content: |
      SIGNEDOT_SERVER=https://COORDINATOR_HOST:7070
      SIGNEDOT_TOKEN=WORKER_TOKEN
  - path: /etc/signedot/tls.crt
    permissions: "0644"
    encoding: b64
    content: CERTIFICATE_IN_BASE64
  - path: /usr/local/sbin/install-signedot
    permissions: "0700"
    content: |
      #!/bin/sh
      set -eu
      archive=$(mktemp)
      curl --fail --silent --show-error --location --retry 10 --output "$archive" 'ARCHIVE_URL'
      echo "ARCHIVE_SHA256  $archive" | sha256sum --check
      mkdir -p /opt/signedot
      tar --extract --gzip --no-same-owner --file "$archive" --directory /opt/signedot
      rm "$archive"
      cp /opt/signedot/signedot-worker.service /etc/systemd/system/

runcmd:
  - [/usr/local/sbin/install-signedot]
  - [systemctl, enable, --now, --no-block, signedot-worker]
