apiVersion: apps/v1
kind: Deployment
metadata:
  name: spillway-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: spillway, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spillway, app.kubernetes.io/component: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9400"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: spillway
          args: [worker]
          envFrom:
            - configMapRef: {name: spillway}
          ports: [{name: status, containerPort: 9400}]
          startupProbe:
            httpGet: {path: /healthz, port: status}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: status}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: status}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: home, mountPath: /var/lib/spillway}
            - {name: tmp, mountPath: /tmp}
            - {name: inbox, mountPath: /inbox, readOnly: true}
            - {name: blobs, mountPath: /blobs}
      volumes:
        - {name: home, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
        - {name: inbox, persistentVolumeClaim: {claimName: spillway-inbox}}
        - {name: blobs, persistentVolumeClaim: {claimName: spillway-blobs}}
