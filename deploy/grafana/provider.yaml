apiVersion: 1
providers:
  - {name: twometric, type: file, options: {path: /etc/dashboards}}
