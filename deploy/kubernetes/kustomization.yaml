apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: signedot
resources:
  - coordinator.yaml
  - worker.yaml
  # Needs KEDA. Without it, remove this line and use `kubectl scale`.
  - autoscaling.yaml
images:
  # Set newName to where you pushed the image.
  - name: signedot
    newName: registry.example.org/signedot
    newTag: 0.2.0
