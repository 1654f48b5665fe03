# Every worker must see the same sources and the same blobs.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: spillway-inbox
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 100Gi}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: spillway-blobs
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 100Gi}
