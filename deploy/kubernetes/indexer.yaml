apiVersion: apps/v1
kind: Deployment
metadata:
  name: spillway-indexer
spec:
  replicas: 2
  # A new release upgrades the database only when no older indexer is left.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: spillway, app.kubernetes.io/component: indexer}
  template:
    metadata:
      labels: {app.kubernetes.io/name: spillway, app.kubernetes.io/component: indexer}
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
        - name: indexer
          image: spillway
          args: [indexer]
          envFrom:
            - configMapRef: {name: spillway}
          env:
            - name: SPILLWAY_DATABASE_PASSWORD
              valueFrom: {secretKeyRef: {name: spillway-database, key: password}}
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
      volumes:
        - {name: home, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
