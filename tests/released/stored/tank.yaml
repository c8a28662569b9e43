start_age: 20
required_reliability: [0,95; 0,99]
history: examples/tank/history.csv
thicknesses: examples/tank/thicknesses.csv
