apiVersion: 1
providers:
  - {name: Spillway, type: file, options: {path: /etc/grafana/dashboards}}
