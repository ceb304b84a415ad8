apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: nats}
spec: {maxUnavailable: 1, selector: {matchLabels: {app: nats}}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: twometric}
spec: {maxUnavailable: 1, selector: {matchLabels: {app: twometric, role: api}}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: twometric-worker}
spec: {maxUnavailable: 1, selector: {matchLabels: {app: twometric, role: worker}}}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {name: to-nats}
spec:
  podSelector:
    matchExpressions: [{key: app, operator: In, values: [twometric, nats]}]
  policyTypes: [Egress]
  egress:
    - to: [{podSelector: {matchLabels: {app: nats}}}]
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {name: nats}
spec:
  podSelector:
    matchLabels: {app: nats}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: {matchLabels: {app: twometric}}}]
      ports: [{port: 4222}]
    - from: [{podSelector: {matchLabels: {app: nats}}}]
      ports: [{port: 6222}]
