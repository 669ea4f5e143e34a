<!-- Stands in for the preview until there is a plant to draw. -->
<template>
  <div class="how stack">
    <svg
      viewBox="0 0 360 220"
      role="img"
      aria-label="A trajectory spirals to rest inside a domain, which lies inside the state box"
    >
      <rect class="box" x="1" y="1" width="358" height="218" rx="3" />
      <path
        class="domain"
        d="M38 52C70 14 170 22 232 48s110 78 92 118-120 36-190 10S10 86 38 52z"
      />
      <ellipse class="level" cx="180" cy="110" rx="88" ry="46" transform="rotate(18 180 110)" />
      <path
        class="path"
        d="M62 62c60-24 176 8 186 56 6 34-62 30-86 10-20-18-4-38 18-32 18 5 18 20 0 14"
      />
      <circle cx="62" cy="62" r="3" />
      <circle cx="180" cy="110" r="4" />
      <text x="10" y="208">state box</text>
      <text x="252" y="174">domain</text>
    </svg>
    <h2>What Basin will find</h2>
    <p class="muted">
      A controller, and a domain of starting states from which it surely brings your plant to rest
      without leaving the box, even if the model is as wrong as you allow.
    </p>
    <p class="muted small">Your model is drawn here once its dynamics are complete.</p>
  </div>
</template>

<style scoped>
.how {
  gap: 8px;
  max-width: 400px;
  margin: auto;
  text-align: center;
}

svg {
  margin-bottom: 14px;
  fill: var(--text);
}

.box {
  fill: none;
  stroke: var(--line-strong);
  stroke-dasharray: 4 3;
}

.domain {
  fill: var(--accent-soft);
  stroke: var(--accent);
}

.level {
  fill: var(--accent);
  opacity: 0.16;
}

.path {
  fill: none;
  stroke: var(--text);
  stroke-width: 1.2;
}

text {
  fill: var(--muted);
  font-size: 11px;
}
</style>
