# Each case is healthy for half an hour, and then is not.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="twometric"}', values: 1x30 0x30}
    alert_rule_test:
      - {alertname: TwometricDown, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricDown
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: critical, job: twometric}
            exp_annotations: {summary: "A node cannot be scraped, or there is none."}
  - interval: 1m
    input_series:
      - {series: 'twometric_storage_up', values: 1x30 0x30}
    alert_rule_test:
      - {alertname: TwometricStorageDown, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricStorageDown
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "A node cannot reach its storage. Check NATS and its disk."}
  - interval: 1m
    input_series:
      - {series: 'twometric_http_requests_total{route="POST /v1/jobs", code="200"}', values: 0+60x60}
      - {series: 'twometric_http_requests_total{route="POST /v1/jobs", code="503"}', values: 0+1x30 60+30x29}
    alert_rule_test:
      - {alertname: TwometricServerErrors, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricServerErrors
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Over 5% of requests fail. The log has the causes."}
  - interval: 1m
    input_series:
      - {series: 'twometric_jobs_queued', values: 5x60}
      - {series: 'twometric_jobs_running', values: 0x60}
      - {series: 'twometric_jobs_finished_total', values: 0+9x30 270x29}
    alert_rule_test:
      - {alertname: TwometricQueueStuck, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricQueueStuck
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Jobs wait and none runs. Check the workers."}
  - interval: 1m
    input_series:
      - {series: 'twometric_http_requests_total{route="POST /v1/jobs", code="429"}', values: 0+1x30 60+30x29}
    alert_rule_test:
      - {alertname: TwometricRefusing, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricRefusing
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Requests are refused for lack of room or by the rate limit."}
  - interval: 1m
    input_series:
      - {series: 'twometric_solves_total{status="converged"}', values: 0+60x60}
      - {series: 'twometric_solves_total{status="stalled"}', values: 0+1x30 60+30x29}
    alert_rule_test:
      - {alertname: TwometricSolvesFailing, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricSolvesFailing
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Over 10% of solves fail or stall."}
  # The only worker dies in a long job. Users who cancel theirs are no sign of life.
  - interval: 1m
    input_series:
      - {series: 'twometric_jobs_queued', values: 0x60}
      - {series: 'twometric_jobs_running', values: 1x60}
      - {series: 'twometric_jobs_held{instance="api"}', values: 0x60}
      - {series: 'twometric_jobs_held{instance="worker"}', values: 1x30 stale}
      - {series: 'twometric_jobs_finished_total{state="canceled"}', values: 0+1x60}
    alert_rule_test:
      - {alertname: TwometricQueueStuck, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricQueueStuck
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Jobs wait and none runs. Check the workers."}
  # The store fills.
  - interval: 1m
    input_series:
      - {series: 'twometric_stored_bytes', values: 50x30 95x29}
      - {series: 'twometric_storage_budget_bytes', values: 100x60}
    alert_rule_test:
      - {alertname: TwometricStorageNearlyFull, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricStorageNearlyFull
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Storage is at 90% of its budget or more. Delete jobs or matrices, or give it more space."}
  # Another program fills the disk of an empty store.
  - interval: 1m
    input_series:
      - {series: 'twometric_stored_bytes', values: 0x60}
      - {series: 'twometric_storage_budget_bytes', values: 100x30 0x29}
    alert_rule_test:
      - {alertname: TwometricStorageNearlyFull, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricStorageNearlyFull
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Storage is at 90% of its budget or more. Delete jobs or matrices, or give it more space."}
  # A receiver is down, and at last one callback is given up.
  - interval: 1m
    input_series:
      - {series: 'twometric_callback_tries_total{outcome="retried"}', values: 0+1x120}
      - {series: 'twometric_callback_tries_total{outcome="failed"}', values: 0x30 1x89}
    alert_rule_test:
      - {alertname: TwometricCallbacksLost, eval_time: 30m, exp_alerts: []}
      - alertname: TwometricCallbacksLost
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A callback was given up after a day of tries. The log names its job."}
      - {alertname: TwometricCallbacksLost, eval_time: 2h, exp_alerts: []}
