load_mw: 360
norm: 0,995
