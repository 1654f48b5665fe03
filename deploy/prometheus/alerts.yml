# A process is known by its job in Compose, and by the labels of its pod in Kubernetes.
# Every process has spillway_outage, which tells its JVM from those of other programs.
groups:
  - name: spillway
    rules:
      - alert: SpillwayHasNoWorker
        expr: absent(up{job="spillway-worker"} == 1 or up{app_kubernetes_io_name="spillway", app_kubernetes_io_component="worker"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No worker is running, so jobs stay queued."}
      - alert: SpillwayHasNoIndexer
        expr: absent(up{job="spillway-indexer"} == 1 or up{app_kubernetes_io_name="spillway", app_kubernetes_io_component="indexer"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No indexer is running, so nothing is stored."}
      - alert: SpillwayHasNoConsole
        expr: absent(up{job="spillway-console"} == 1 or up{app_kubernetes_io_name="spillway", app_kubernetes_io_component="console"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No console is running, so no schedule runs and the API is away."}
      - alert: SpillwayWaitsForAService
        expr: max by (service) (spillway_outage) == 1
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Spillway waits for {{ $labels.service }}."}
      - alert: SpillwayJobFailed
        expr: sum(increase(spillway_jobs_total{state="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations: {summary: "A job has failed: see spillway jobs list --state failed."}
      - alert: SpillwayScheduleIsLate
        # For schedules that run at least daily.
        expr: min by (schedule) (spillway_schedule_success_age_seconds) > 26 * 3600
        labels: {severity: warning}
        annotations: {summary: "The schedule {{ $labels.schedule }} has not succeeded for over a day."}
      - alert: SpillwayStoresNothing
        expr: sum(spillway_lag_messages) > 0 and sum(rate(spillway_batch_seconds_count[10m])) == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "Rows wait and none is committed. Look for a lock in PostgreSQL."}
      - alert: SpillwayRejectsMany
        expr: sum(rate(spillway_records_total{outcome="rejected"}[15m])) > 0.05 * sum(rate(spillway_records_total[15m]))
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "More than one record in twenty is rejected."}
      - alert: SpillwayLosesMessages
        expr: sum(increase(spillway_resends_total[1h])) > 0
        labels: {severity: warning}
        annotations: {summary: "A job had to be sent again. Check the topics' retention and replication."}
      - alert: SpillwayRestartsOften
        expr: changes(process_start_time_seconds[30m]) > 3 and on (job, instance) last_over_time(spillway_outage[30m])
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} keeps starting again."}
