// Checks the manifests that it is given against the schemas of Kubernetes and KEDA.
import { readFileSync } from "node:fs";
import { ScaledObject } from "@kubernetes-models/keda/keda.sh/v1alpha1/ScaledObject";
import { Deployment } from "kubernetes-models/apps/v1/Deployment";
import { PodDisruptionBudget } from "kubernetes-models/policy/v1/PodDisruptionBudget";
import { Service } from "kubernetes-models/v1/Service";
import { parseAllDocuments } from "yaml";

const kinds = { Deployment, PodDisruptionBudget, ScaledObject, Service };

for (const file of process.argv.slice(2)) {
  for (const document of parseAllDocuments(readFileSync(file, "utf8"))) {
    const resource = document.toJS();
    new kinds[resource.kind](resource).validate();
    console.log(`${file}: ${resource.kind} ${resource.metadata.name} is valid`);
  }
}
