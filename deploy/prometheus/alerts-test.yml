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
