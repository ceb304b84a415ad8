# Every node reports the queue of the whole cluster, so its gauges take max, not sum.
groups:
  - name: twometric
    rules:
      - alert: TwometricDown
        expr: up{job="twometric"} == 0 or absent(up{job="twometric"})
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "A node cannot be scraped, or there is none."}
      - alert: TwometricStorageDown
        expr: min(twometric_storage_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "A node cannot reach its storage. Check NATS and its disk."}
      - alert: TwometricServerErrors
        expr: sum(rate(twometric_http_requests_total{route=~".* /v1/.*", code=~"5.."}[5m])) / sum(rate(twometric_http_requests_total{route=~".* /v1/.*"}[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations: {summary: "Over 5% of requests fail. The log has the causes."}
      - alert: TwometricStorageNearlyFull
        expr: max(twometric_stored_bytes) >= 0.9 * min(twometric_storage_budget_bytes)
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Storage is at 90% of its budget or more. Delete jobs or matrices, or give it more space."}
      # A dead worker's job still counts as running, so this asks what live workers hold.
      - alert: TwometricQueueStuck
        expr: max(twometric_jobs_queued + twometric_jobs_running) > 0 unless sum(twometric_jobs_held) > 0 unless sum(rate(twometric_jobs_finished_total{state!="canceled"}[5m])) > 0
        for: 10m
        labels: {severity: critical}
        annotations: {summary: "Jobs wait and none runs. Check the workers."}
      - alert: TwometricRefusing
        expr: sum(rate(twometric_http_requests_total{code="429"}[5m])) > 0.1
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Requests are refused for lack of room or by the rate limit."}
      - alert: TwometricSolvesFailing
        expr: sum(rate(twometric_solves_total{status=~"failed|stalled"}[5m])) / sum(rate(twometric_solves_total[5m])) > 0.1
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Over 10% of solves fail or stall."}
      - alert: TwometricCallbacksLost
        expr: sum(increase(twometric_callback_tries_total{outcome="failed"}[1h])) > 0
        labels: {severity: warning}
        annotations: {summary: "A callback was given up after a day of tries. The log names its job."}
