global:
  scrape_interval: 10s
rule_files: [alerts.yml]
scrape_configs:
  # Compose answers a service's name with the address of each replica.
  - job_name: spillway-worker
    dns_sd_configs: [{names: [worker], type: A, port: 9400}]
  - job_name: spillway-indexer
    dns_sd_configs: [{names: [indexer], type: A, port: 9400}]
  - job_name: spillway-console
    dns_sd_configs: [{names: [console], type: A, port: 9400}]
