apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: {name: worker}
  minReplicaCount: 0
  maxReplicaCount: 50
  pollingInterval: 10
  cooldownPeriod: 300
  triggers:
    # `seconds` is the work left, as time on one slot. 480 for each worker of four slots aims to clear it in two minutes.
    - type: metrics-api
      metadata:
        url: http://monitor.signedot:7071/backlog
        valueLocation: seconds
        targetValue: "480"
    # A study too small to show in seconds still needs one worker.
    - type: metrics-api
      metadata:
        url: http://monitor.signedot:7071/backlog
        valueLocation: studies
        targetValue: "1000"
