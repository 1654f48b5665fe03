# promtool test rules alerts-test.yml
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="spillway-worker", instance="a"}', values: 1 1 0 0 0 0}
      - {series: 'up{job="spillway-worker", instance="b"}', values: 1 1 1 1 1 1}
      - {series: 'spillway_outage{service="kafka", instance="b"}', values: 0 1 1 1 1 0}
      - {series: 'spillway_jobs_total{state="failed"}', values: 0 0 0 1 1 1}
    alert_rule_test:
      - {eval_time: 5m, alertname: SpillwayHasNoWorker, exp_alerts: []}
      - {eval_time: 2m, alertname: SpillwayJobFailed, exp_alerts: []}
      - eval_time: 4m
        alertname: SpillwayJobFailed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A job has failed: see spillway jobs list --state failed."}
      - eval_time: 4m
        alertname: SpillwayWaitsForAService
        exp_alerts:
          - exp_labels: {severity: critical, service: kafka}
            exp_annotations: {summary: "Spillway waits for kafka."}
  - interval: 1m
    input_series:
      - {series: 'up{job="kubernetes-pods", app_kubernetes_io_name="spillway", app_kubernetes_io_component="worker", instance="a"}', values: 1 1 1 1 1 1}
      - {series: 'up{job="kubernetes-pods", app_kubernetes_io_name="spillway", app_kubernetes_io_component="indexer", instance="b"}', values: 1 1 1 1 1 1}
      - {series: 'up{job="kubernetes-pods", app_kubernetes_io_name="spillway", app_kubernetes_io_component="console", instance="c"}', values: 1 1 0 0 0 0}
      - {series: 'spillway_outage{job="kubernetes-pods", instance="a", service="kafka"}', values: 0 0 0 0 0 0}
      - {series: 'process_start_time_seconds{job="kubernetes-pods", instance="a"}', values: 1 2 3 4 5 6}
      - {series: 'process_start_time_seconds{job="kubernetes-pods", instance="other"}', values: 1 2 3 4 5 6}
    alert_rule_test:
      - {eval_time: 5m, alertname: SpillwayHasNoWorker, exp_alerts: []}
      - {eval_time: 5m, alertname: SpillwayHasNoIndexer, exp_alerts: []}
      - {eval_time: 3m, alertname: SpillwayHasNoConsole, exp_alerts: []}
      - eval_time: 5m
        alertname: SpillwayHasNoConsole
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No console is running, so no schedule runs and the API is away."}
      - eval_time: 5m
        alertname: SpillwayRestartsOften
        exp_alerts:
          - exp_labels: {severity: warning, job: kubernetes-pods, instance: a}
            exp_annotations: {summary: "a keeps starting again."}
