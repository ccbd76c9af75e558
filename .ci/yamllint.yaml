extends: default
rules:
  document-start: disable
  line-length: {max: 140}
  # cloud-init's first line must be exactly `#cloud-config`.
  comments: {require-starting-space: false}
