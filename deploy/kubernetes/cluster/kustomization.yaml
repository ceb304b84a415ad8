apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: twometric
resources: [api, worker, nats.yaml, policies.yaml, scaling.yaml]
configMapGenerator:
  - {name: nats, files: [nats.conf]}
patches:
  - target: {kind: Deployment}
    patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: {name: any}
      spec:
        template:
          spec:
            topologySpreadConstraints:
              - maxSkew: 1
                topologyKey: kubernetes.io/hostname
                whenUnsatisfiable: ScheduleAnyway
                labelSelector: {matchLabels: {app: twometric}}
                matchLabelKeys: [role]
            containers:
              - name: twometric
                env:
                  - {name: NATS_PASSWORD, valueFrom: {secretKeyRef: {name: twometric-nats, key: password}}}
                  - {name: TWOMETRIC_NATS_URL, value: "nats://twometric:$(NATS_PASSWORD)@nats:4222"}
                  - {name: TWOMETRIC_NATS_REPLICAS, value: "3"}
                  - {name: TWOMETRIC_ROLE, valueFrom: {fieldRef: {fieldPath: "metadata.labels['role']"}}}
