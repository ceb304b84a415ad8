apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../base]
nameSuffix: -worker
labels: [{pairs: {role: worker}, includeSelectors: true}]
patches:
  - target: {kind: Deployment} # Workers need no keys.
    patch: |
      - {op: remove, path: /spec/template/spec/volumes}
      - {op: remove, path: /spec/template/spec/containers/0/volumeMounts}
      - {op: remove, path: /spec/template/spec/containers/0/env}
