apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
spec:
  replicas: 2
  # The first new replica upgrades the store and takes over all work. The old ones answer clients until they are replaced.
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels: {app: signedot-coordinator}
  template:
    metadata:
      labels: {app: signedot-coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: signedot-coordinator}
      containers:
        - name: coordinator
          image: signedot
          args:
            - coordinator
            - --listen=https://0.0.0.0:7070
            - --monitor=http://0.0.0.0:7071
            - --tls-cert=/etc/signedot/tls.crt
            - --tls-key=/etc/signedot/tls.key
            - --log-format=json
          env:
            - name: SIGNEDOT_DATABASE
              valueFrom:
                secretKeyRef: {name: database, key: connection}
            - name: SIGNEDOT_CLIENT_TOKEN
              valueFrom:
                secretKeyRef: {name: tokens, key: SIGNEDOT_CLIENT_TOKEN}
            - name: SIGNEDOT_WORKER_TOKEN
              valueFrom:
                secretKeyRef: {name: tokens, key: SIGNEDOT_WORKER_TOKEN}
          ports:
            - {name: grpc, containerPort: 7070}
            - {name: monitor, containerPort: 7071}
          startupProbe:
            httpGet: {path: /healthz, port: monitor}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: monitor}
            timeoutSeconds: 5
          # Fails while the database is out of reach, which a restart would not mend.
          readinessProbe:
            httpGet: {path: /readyz, port: monitor}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/signedot, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: tls}
        - name: tmp
          emptyDir: {}
---
# For clients and workers outside the cluster, make this a LoadBalancer. It passes TLS through.
apiVersion: v1
kind: Service
metadata:
  name: coordinator
spec:
  selector: {app: signedot-coordinator}
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
---
# Apart from the service above, so that exposing that one never exposes this, which asks for no token.
apiVersion: v1
kind: Service
metadata:
  name: monitor
spec:
  selector: {app: signedot-coordinator}
  ports:
    - {name: monitor, port: 7071, targetPort: monitor}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: signedot-coordinator}
