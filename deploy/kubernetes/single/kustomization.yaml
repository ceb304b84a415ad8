apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: twometric
resources: [../base, volume.yaml]
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: {name: twometric}
      spec:
        replicas: 1
        strategy: {type: Recreate} # A data folder serves one process.
        template:
          spec:
            containers:
              - {name: twometric, volumeMounts: [{name: data, mountPath: /data}]}
            volumes:
              - {name: data, persistentVolumeClaim: {claimName: twometric}}
