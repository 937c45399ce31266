"""The 3,080-segment grid in groundfield. Prints the solver's seconds and the resistance, as JSON."""

import json
import sys
import time

import groundfield as gf

world = gf.create_world(soil=gf.TwoLayerSoil(rho_1=300.0, rho_2=100.0, h_1=4.572))
gf.create_electrode(
    world, "grid_mesh", name="grid", corner=(0, 0, 0.5), size=(70, 70), n_x=10, n_y=10, wire_radius=0.005
)
gf.create_source(world, attached_to="grid", magnitude=1.0)
engine = gf.create_engine(backend=sys.argv[1], frequencies=[50.0], segment_length=0.5)
start = time.perf_counter()
result = world.solve(engine)
print(json.dumps({"seconds": time.perf_counter() - start, "ohm": abs(result.cluster_impedance("grid")[0])}))
