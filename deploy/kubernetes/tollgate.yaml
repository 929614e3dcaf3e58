# Each pod runs every service, and the copies of a service share its partitions.
# To scale one service alone, copy the Deployment under other labels and add --services to args.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tollgate
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: tollgate}
  template:
    metadata:
      labels: {app.kubernetes.io/name: tollgate}
    spec:
      automountServiceAccountToken: false
      # Links would set variables whose names Tollgate takes for its own.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: tollgate}
      containers:
        - name: tollgate
          image: tollgate
          args: [serve, "--config=/carrier", "--listen=:8080"]
          envFrom:
            - configMapRef: {name: tollgate}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          # Not /readyz, which fails with ClickHouse: records are still taken then, and wait in Kafka.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: carrier, mountPath: /carrier, readOnly: true}
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # A volume, since numbering outgrows a ConfigMap. Edits are picked up with no restart.
        - name: carrier
          persistentVolumeClaim: {claimName: tollgate-carrier, readOnly: true}
        - name: secrets
          secret: {secretName: tollgate}
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: tollgate
spec:
  selector: {app.kubernetes.io/name: tollgate}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: tollgate
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: tollgate}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: tollgate-carrier
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 1Gi}
