"""The models whose cold analysis is timed, as the keys of model files."""


def values(text):
    return dict(pair.split("=") for pair in text.split())


FOUR = {
    "compartments": ["S", "E", "I", "R"],
    "infected": ["E", "I"],
    "parameters": values("Lambda=20 beta=11 p=0.4 k=0.005 r=2 d=0.1 mu=0.016 sigma=0.9"),
    "definitions": {"N": "S + E + I + R", "L": "beta*I/N"},
    "equations": {
        "S": "Lambda - L*S - mu*S",
        "E": "L*S + sigma*L*R - p*L*E - (mu + k)*E",
        "I": "p*L*E + k*E - (mu + r + d)*I",
        "R": "r*I - sigma*L*R - mu*R",
    },
}

#: Two strains with latency, cross-immunity and a leaky vaccine.
STRAINS = {
    "compartments": ["S", "V", "E1", "I1", "R1", "E2", "I2", "R2", "J1", "J2", "R"],
    "infected": ["E1", "I1", "E2", "I2", "J1", "J2"],
    "parameters": values(
        "Lambda=10 mu=0.01 beta1=0.9 beta2=0.7 phi=0.05 omega=0.02 s1=0.2 s2=0.5 "
        "c=0.6 k1=0.3 k2=0.25 g1=0.2 g2=0.18 d=0.004"
    ),
    "definitions": {
        "N": "S + V + E1 + I1 + R1 + E2 + I2 + R2 + J1 + J2 + R",
        "L1": "beta1*(I1 + J1)/N",
        "L2": "beta2*(I2 + J2)/N",
    },
    "equations": {
        "S": "Lambda + omega*V - (L1 + L2 + phi + mu)*S",
        "V": "phi*S - (s1*L1 + s2*L2 + omega + mu)*V",
        "E1": "L1*(S + s1*V) - (k1 + mu)*E1",
        "I1": "k1*E1 - (g1 + d + mu)*I1",
        "R1": "g1*I1 - (c*L2 + mu)*R1",
        "E2": "L2*(S + s2*V) - (k2 + mu)*E2",
        "I2": "k2*E2 - (g2 + d + mu)*I2",
        "R2": "g2*I2 - (c*L1 + mu)*R2",
        "J1": "c*L1*R2 - (g1 + mu)*J1",
        "J2": "c*L2*R1 - (g2 + mu)*J2",
        "R": "g1*J1 + g2*J2 - mu*R",
    },
}

#: One infection carried by a vector, and a second that passes between hosts.
COINFECTION = {
    "compartments": ["S", "Em", "Im", "Rm", "Ih", "Ah", "Emh", "Imh", "Amh", "Sv", "Ev", "Iv"],
    "infected": ["Em", "Im", "Ih", "Ah", "Emh", "Imh", "Amh", "Ev", "Iv"],
    "parameters": values(
        "Lambda=0.05 mu=4e-5 Lv=600 muv=0.14 bm=0.2 bv=0.3 bh=0.0007 eta=1.4 "
        "q=1.5 g=0.08 gv=0.1 r=0.01 w=0.005 k=0.0005 dm=0.0003 dh=0.0009"
    ),
    "definitions": {
        "N": "S + Em + Im + Rm + Ih + Ah + Emh + Imh + Amh",
        "Lm": "bm*Iv/N",
        "Lh": "bh*(Ih + Emh + Imh + eta*(Ah + Amh))/N",
        "Lw": "bv*(Im + Imh + Amh)/N",
    },
    "equations": {
        "S": "Lambda + w*Rm - (Lm + Lh + mu)*S",
        "Em": "Lm*S - (Lh + g + mu)*Em",
        "Im": "g*Em - (Lh + r + dm + mu)*Im",
        "Rm": "r*Im - (Lh + w + mu)*Rm",
        "Ih": "Lh*(S + Rm) + r*Imh - (q*Lm + k + mu)*Ih",
        "Ah": "k*Ih + r*Amh - (q*Lm + dh + mu)*Ah",
        "Emh": "Lh*Em + q*Lm*Ih - (g + mu)*Emh",
        "Imh": "Lh*Im + g*Emh - (r + k + dm + mu)*Imh",
        "Amh": "k*Imh + q*Lm*Ah - (r + dm + dh + mu)*Amh",
        "Sv": "Lv - (Lw + muv)*Sv",
        "Ev": "Lw*Sv - (gv + muv)*Ev",
        "Iv": "gv*Ev - muv*Iv",
    },
}


def groups(count):
    """SEIRS in `count` groups, each of which meets every other."""
    ids = range(1, count + 1)

    def contacts(i, j):
        return round(1 + (2 * i + 3 * j) % 11 / 17 + 2.5 * (i == j), 2)

    equations = {}
    for i in ids:
        equations |= {
            f"S{i}": f"mu/{count} + w*R{i} - (L{i} + mu)*S{i}",
            f"E{i}": f"L{i}*S{i} - (k + mu)*E{i}",
            f"I{i}": f"k*E{i} - (gamma + mu)*I{i}",
            f"R{i}": f"gamma*I{i} - (w + mu)*R{i}",
        }
    sums = {i: " + ".join(f"{contacts(i, j)}*I{j}" for j in ids) for i in ids}
    return {
        "compartments": list(equations),
        "infected": [name for name in equations if name[0] in "EI"],
        "parameters": values("beta=0.25 k=0.25 gamma=0.12 w=0.008 mu=0.0005"),
        "definitions": {f"L{i}": f"beta*({sums[i]})" for i in ids},
        "equations": equations,
    }
