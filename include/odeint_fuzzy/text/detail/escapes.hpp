#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// A user's name as text that no format takes for markup.
namespace odeint_fuzzy::detail {

// The length of the character at the front of `text`, or 0 if it is not UTF-8 or XML forbids it.
inline std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  if (byte(0) < 0x80) {
    return byte(0) >= 0x20 || byte(0) == '\t' || byte(0) == '\n' || byte(0) == '\r' ? 1 : 0;
  }
  const std::size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  unsigned code = byte(0) & (0xFFU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) {
      return 0;
    }
    code = code << 6U | (byte(i) & 0x3FU);
  }
  const unsigned least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  const bool is_forbidden = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
  return byte(0) >= 0xC0 && code >= least && code <= 0x10FFFF && !is_forbidden ? length : 0;
}

// Joins escape(character) for each. What is no character becomes U+FFFD.
template <class Escape>
std::string escaped(std::string_view text, Escape escape) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    result +=
        length == 0 ? std::string("\xEF\xBF\xBD") : escape(std::string(text.substr(0, length)));
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

inline bool is_among(const std::string& character, std::string_view those) {
  return character.size() == 1 && those.find(character[0]) != std::string_view::npos;
}

inline std::string xml_text(std::string_view text) {
  return escaped(text, [](const std::string& c) {
    return c == "&" ? "&amp;" : c == "<" ? "&lt;" : c == ">" ? "&gt;" : c;
  });
}

inline std::string one_line(std::string_view text) {
  return escaped(text, [](const std::string& c) { return is_among(c, "\t\n\r\x7F") ? " " : c; });
}

// CommonMark lets a backslash lead any punctuation.
inline std::string markdown_text(std::string_view text) {
  return escaped(one_line(text), [](const std::string& c) {
    return is_among(c, "\\`*_[]<>&|~$!#@:") ? '\\' + c : c;
  });
}

// pdfLaTeX has no Greek letters or mathematical signs in text. Each entry is a character, and what
// stands for it in a formula.
inline std::string latex_symbol(const std::string& character) {
  constexpr std::string_view symbols =
      R"(α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda )"
      R"(μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega )"
      R"(ς\varsigma ϵ\epsilon ϑ\vartheta ϕ\phi ϖ\varpi ϱ\varrho Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda )"
      R"(Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} )"
      R"(Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} )"
      R"(Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X} )"
      R"(⁰^{0} ¹^{1} ²^{2} ³^{3} ⁴^{4} ⁵^{5} ⁶^{6} ⁷^{7} ⁸^{8} ⁹^{9} ⁺^{+} ⁻^{-} ⁼^{=} ⁽^{(} )"
      R"(⁾^{)} ⁿ^{n} ⁱ^{i} ᵀ^{T} ₀_{0} ₁_{1} ₂_{2} ₃_{3} ₄_{4} ₅_{5} ₆_{6} ₇_{7} ₈_{8} ₉_{9} )"
      R"(₊_{+} ₋_{-} ₌_{=} ₍_{(} ₎_{)} ₐ_{a} ₑ_{e} ₕ_{h} ᵢ_{i} ⱼ_{j} ₖ_{k} ₗ_{l} ₘ_{m} ₙ_{n} )"
      R"(ₒ_{o} ₚ_{p} ᵣ_{r} ₛ_{s} ₜ_{t} ᵤ_{u} ᵥ_{v} ₓ_{x} )"
      R"(−- ∂\partial ∇\nabla ∆\Delta ∑\sum ∏\prod ∫\int √\surd ∞\infty ≤\le ≥\ge ≠\ne ≈\approx )"
      R"(≡\equiv ∼\sim ≃\simeq ∝\propto ≪\ll ≫\gg ±\pm ∓\mp ×\times ·\cdot ⋅\cdot ∙\cdot ∗\ast )"
      R"(∘\circ ∕/ ∈\in ∉\notin ⊂\subset ∩\cap ∪\cup ∅\emptyset ∀\forall ∃\exists ⊕\oplus )"
      R"(⊖\ominus ⊗\otimes ⊙\odot ⊥\perp ∥\parallel ∣\mid ⟨\langle ⟩\rangle →\to ←\leftarrow )"
      R"(↔\leftrightarrow ⇒\Rightarrow ⇔\Leftrightarrow ⇌\rightleftharpoons ′\mathrm{'} )"
      R"(″\mathrm{''} ℓ\ell ℏ\hbar )"
      // The signs for ohm, kelvin and angstrom, and thin spaces.
      "\xE2\x84\xA6\\Omega \xE2\x84\xAA\\mathrm{K} \xE2\x84\xAB\\mbox{\\AA} "
      "\xE2\x80\x89\\, \xE2\x80\xAF\\, ";
  const std::size_t at = character.size() > 1 ? symbols.find(character) : std::string_view::npos;
  if (at == std::string_view::npos) {
    return character;
  }
  const std::size_t first = at + character.size();
  return '$' + std::string(symbols.substr(first, symbols.find(' ', first) - first)) + '$';
}

// The braces break ligatures, and keep a row's \\ from taking [ or * as its own.
inline std::string latex_text(std::string_view text) {
  return escaped(one_line(text), [](const std::string& c) -> std::string {
    return is_among(c, "#$%&_{}")  ? '\\' + c
           : is_among(c, "[]*-`'") ? '{' + c + '}'
           : c == "\\"             ? "\\textbackslash{}"
           : c == "^"              ? "\\textasciicircum{}"
           : c == "~"              ? "\\textasciitilde{}"
           : c == "<"              ? "\\textless{}"
           : c == ">"              ? "\\textgreater{}"
           : c == "|"              ? "\\textbar{}"
           : c == "\""             ? "\\texttt{\\char34}"
           : c == "\xEF\xBF\xBD"   ? "?"
                                   : latex_symbol(c);
  });
}

} // namespace odeint_fuzzy::detail
