# A worker opens no port, so it has no probe. The coordinator finds a frozen one by its missing heartbeats.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  selector:
    matchLabels: {app: signedot-worker}
  template:
    metadata:
      labels: {app: signedot-worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time to finish the tasks that have begun. Any that are cut short run again elsewhere.
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: signedot
          args:
            - worker
            - --server=https://coordinator:7070
            - --ca=/etc/signedot/tls.crt
            - --log-format=json
          env:
            - name: SIGNEDOT_TOKEN
              valueFrom:
                secretKeyRef: {name: tokens, key: SIGNEDOT_WORKER_TOKEN}
          # A worker takes its slots and its memory from these limits.
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/signedot, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # The certificate alone: a worker never sees the key.
        - name: tls
          secret:
            secretName: tls
            items: [{key: tls.crt, path: tls.crt}]
        - name: tmp
          emptyDir: {}
