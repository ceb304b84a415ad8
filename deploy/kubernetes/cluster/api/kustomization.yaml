apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../base]
labels: [{pairs: {role: api}, includeSelectors: true}]
replicas: [{name: twometric, count: 2}]
