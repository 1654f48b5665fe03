apiVersion: apps/v1
kind: Deployment
metadata:
  name: spillway-console
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: spillway, app.kubernetes.io/component: console}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spillway, app.kubernetes.io/component: console}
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
        - name: console
          image: spillway
          args: [console]
          envFrom:
            - configMapRef: {name: spillway}
          env:
            - name: SPILLWAY_DATABASE_PASSWORD
              valueFrom: {secretKeyRef: {name: spillway-database, key: password}}
            - name: SPILLWAY_CONSOLE_TOKEN
              valueFrom: {secretKeyRef: {name: spillway-console, key: token}}
          ports: [{name: status, containerPort: 9400}, {name: web, containerPort: 8420}]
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
            requests: {cpu: 100m, memory: 512Mi}
            limits: {cpu: "1", memory: 512Mi}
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
