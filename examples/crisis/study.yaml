# 30 invented banks over 32 quarters. The core is B01 to B07.
# From 2008Q2 to 2010Q1 the core banks all cut their lending.
name: crisis
data:
  flows: flows.csv        # the estimates see only each bank's totals; the flows score them
  values: levels
  unit: EUR million
  entities: entities.csv
  cost: distance.csv
model:
  self_flows: forbid
  order: size
sweep:
  generators: [local, {name: half, kind: path, exponent: 0.5}]
  references: [size, {kind: learned, start: {kind: gravity, distance: distance.csv, decay: 0.5}}]
  epsilon: [1, 3, 10, 100]
  epsilon_scale: relative # at 1, the cost and the totals weigh the same
validation:
  until: 2008Q1
uncertainty: {level: 0.8}
analysis:
  basis: path
  templates:
    - {name: planted-core, kind: core, attribute: tier, value: core}
    - {kind: blocks, attribute: region}
stress:
  models: [cascade, linear-debtrank]
  shocks: [each]          # every bank's failure in turn
  references: [learned]
  draws: 20               # sparse networks with the same totals, for the bands
