apiVersion: v1
kind: PersistentVolumeClaim
metadata: {name: twometric}
spec:
  accessModes: [ReadWriteOnce]
  resources: {requests: {storage: 20Gi}}
