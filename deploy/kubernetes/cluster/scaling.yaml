apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: {name: twometric-worker}
spec:
  scaleTargetRef: {name: twometric-worker}
  minReplicaCount: 1
  maxReplicaCount: 20
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring:9090
        # Running jobs count too, or busy workers would go when the queue empties.
        query: max(twometric_jobs_queued + twometric_jobs_running)
        threshold: "2" # A worker's CPUs, and so its solves at once.
        ignoreNullValues: "false"
